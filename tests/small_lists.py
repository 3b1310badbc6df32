"""Two stops and two vans, with any further columns."""

VANS = "Name,Capacity,Shift\nIda,90,06:00-18:00\nJon,90,06:00-18:00\n"


def stops(headings, first, second):
    blanks = "," * headings.count(",")
    return (
        f"Name,X,Y,Load,Service,{headings}\nDepot,0,0,,,{blanks}\n"
        f"Mill,5,0,10,20,{first}\nPier,0,5,10,20,{second}\n"
    )


def vans(headings, first, second):
    return (
        f"Name,Capacity,Shift,{headings}\nIda,90,06:00-18:00,{first}\nJon,90,06:00-18:00,{second}"
    )
