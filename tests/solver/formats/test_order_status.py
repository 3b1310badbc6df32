"""Orders that are cancelled or done are left out, and named."""

import json

import pytest

import islands
from islands import InputError

ORDERS = "id,x,y,demand,{}\nDepot,0,0,,\nA,1,0,1,{}\nB,2,0,2,{}\nC,3,0,3,\n"
SHIPMENTS = """id,x,y,type,shipment,demand,status
Depot,0,0,depot,,,
A,1,0,pickup,S,5,{}
B,2,0,delivery,S,,{}
C,3,0,pickup,T,4,open
D,4,0,delivery,T,,open
"""


@pytest.mark.parametrize(
    ("heading", "over", "open_"),
    [
        ("Status", "Cancelled by customer", "Not delivered"),
        ("Order status", "Delivered 10:32", "Out for delivery"),
        ("State", "3 - On hold", "To be delivered"),
        ("Sales order status", "Cancelled at customer request", "Being delivered"),
        ("Cancelled", "yes", "no"),
        ("Delivered", "✓", ""),
        ("Cancelled at", "2026-03-02 09:14", ""),
        ("Cancelled on", "2026-03-02", "n/a"),
        ("Storniert am", "28.02.2026", ""),
        ("Active", "FALSE", "TRUE"),
        ("Lieferstatus", "vom Kunden storniert", "offen"),
        ("Statut", "Livrée", "À livrer"),
        ("Estado del pedido", "Entregado", "No entregado"),
        ("Situação", "Cancelado", "Não entregue"),
        ("Bezorgstatus", "Geannuleerd", "In behandeling"),
    ],
)
def test_an_order_that_is_over_is_left_out_and_named(read, heading, over, open_):
    problem = read(ORDERS.format(heading, over, open_))
    assert (problem.ids, problem.demand.tolist()) == (("Depot", "B", "C"), [0, 2, 3])
    (warning,) = problem.warnings
    assert warning.endswith(f"says {over!r}: 'A' (line 3)")
    assert problem.notes[heading] == ("", open_, "")


@pytest.mark.parametrize("status", ["Failed", "Delivered (partial)", "Pending cancellation", "N/A"])
def test_an_unknown_status_is_asked_about(read, status):
    text = ORDERS.format("Status", status, "open")
    with pytest.raises(InputError, match=r"line 3: .*open or over.*--read-as status=skip"):
        read(text)
    assert read(text, read_as={"status": "skip"}).ids == ("Depot", "B", "C")
    problem = read(text, read_as={"status": "plan"})
    assert (problem.customers, problem.warnings) == (3, ())


def test_a_status_of_something_else_leaves_nothing_out(read):
    assert read(ORDERS.format("State", "OK", "DE")).warnings == ()
    text = ORDERS.format("Payment status", "Completed", "Pending")
    problem = read(text)
    assert problem.customers == 3 and "--column 'status=Payment status'" in problem.warnings[0]
    assert read(text, column={"status": "Payment status"}).ids == ("Depot", "B", "C")
    assert read(ORDERS.format("Status", "Done", ""), ignore="Status").customers == 3


def test_the_cells_of_such_an_order_are_not_read(read):
    text = "id,x,y,date,status\nDepot,0,0,,\nA,?,,2026-03-01,done\nA,2,0,2026-03-02,open\n"
    assert read(text).coordinates.tolist() == [[0, 0], [2, 0]]


@pytest.mark.parametrize(
    ("name", "depot"), [("Depot", None), ("Hub Leeds", None), ("Yard", "Yard")]
)
def test_a_depot_has_no_status(read, name, depot):
    text = f"id,x,y,status\n{name},0,0,Closed\nHome Depot,1,0,Closed\nB,2,0,Open\n"
    assert read(text, depot=depot).ids == (name, "B")


def test_with_no_order_left_there_is_nothing_to_plan(settle):
    text = ORDERS.format("Status", "done", "cancelled").replace("3,\n", "3,done\n")
    assert settle(text, "no order is left to plan").customers == 3


def test_a_shipment_goes_whole(read):
    for statuses in ("cancelled", "open"), ("open", "cancelled"), ("done", "done"):
        problem = read(SHIPMENTS.format(*statuses))
        assert problem.ids == ("Depot", "C", "D") and problem.shipments[0].loads == (4,)
        assert "'A' (line 3) and 'B' (line 4)" in problem.warnings[0]
    with pytest.raises(InputError, match="line 3: this pickup is 'done' but its delivery is not"):
        read(SHIPMENTS.format("done", "open"))
    text = "id,from x,from y,to x,to y,status\nDepot,,,0,0,\nS,1,0,2,0,void\nT,3,0,4,0,new\n"
    assert read(text).ids == ("Depot", "T pickup", "T delivery")


def test_a_matrix_without_labels_may_have_the_order_or_lack_it(read, write):
    whole, less = ([[abs(a - b) for b in xs] for a in xs] for xs in ([0, 1, 2, 3], [0, 2, 3]))
    tables = ("\n".join(",".join(map(str, row)) for row in rows) for rows in (whole, less))
    for text in (*tables, json.dumps({"distances": [[1000 * d for d in row] for row in whole]})):
        problem = read(ORDERS.format("Status", "done", ""), distances=write(text, "matrix"))
        assert problem.distance.tolist() == less


def test_stops_without_ids_keep_their_numbers(read):
    assert read("x,y,status\n0,0,\n1,0,done\n2,0,\n").ids == ("0", "2")


def test_a_plan_from_before_the_cancellation_follows_its_stops(read, write):
    problem = read(ORDERS.format("Status", "cancelled", ""))
    assert islands.check(problem, write("Route #1: 2 3\nIds: A B C", "plan.sol")).feasible
    (fault,) = islands.check(problem, write("Route #1: 1 2 3\nIds: A B C", "plan.sol")).violations
    assert "A" in fault.message
