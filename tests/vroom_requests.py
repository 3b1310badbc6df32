"""Seeded requests in VROOM's JSON, with random combinations of its keys."""

import numpy as np

FEATURES = (
    "loads", "windows", "hours", "breaks", "max_load", "skills", "priority", "setup", "types",
    "costs", "limits", "speed", "profiles", "cost matrix", "shipments", "open", "shared places",
)  # fmt: skip


def random_request(seed, tasks=12):
    random = np.random.default_rng(seed)
    features = {feature for feature in FEATURES if random.random() < 0.45}
    size = 6 if "shared places" in features else 3 + 2 * tasks
    places = iter(random.integers(0, size, 99).tolist() if size == 6 else range(3, size))

    def number(low, high):
        return int(random.integers(low, high))

    def some(options):
        chosen = (own for feature, own in options if feature in features and random.random() < 0.7)
        return {key: value for own in chosen for key, value in own.items()}

    def loads(most):
        return [number(0, most), number(0, most)]

    def windows(opening, spread):
        ends = opening + np.cumsum(random.integers(1, spread, 4))
        return ends.reshape(2, 2)[: number(1, 3)].tolist()

    def task(id_):
        usual = {"id": id_, "location_index": next(places), "service": number(0, 400)}
        typed = {f"{key}_per_type": {"big": number(0, 500)} for key in ("service", "setup")}
        timed = {"time_windows": windows(0, 5000)}
        return usual | some(
            [("windows", timed), ("setup", {"setup": number(0, 300)}), ("types", typed)]
        )

    def order():
        return some(
            [("skills", {"skills": [number(1, 4)]}), ("priority", {"priority": number(0, 101)})]
        )

    def pause(id_):
        limit = some([("max_load", {"max_load": loads(25)})] * ("loads" in features))
        return {
            "id": id_,
            "service": number(0, 900),
            "time_windows": windows(3000 * id_, 600),
        } | limit

    def vehicle(id_):
        ends = {"start_index": number(0, 3), "end_index": number(0, 3)}
        if "open" in features:
            ends.pop(str(random.choice([*ends, ""])), None)
        costs = {"fixed": number(0, 2000), "per_task_hour": number(0, 4000)}
        if "cost matrix" not in features:
            costs |= {"per_hour": number(0, 5000), "per_km": number(0, 90)}
        limits = {"max_tasks": number(2, 9), "max_travel_time": 5000, "max_distance": 60_000}
        options = [
            ("hours", {"time_window": [number(0, 2000), number(10_000, 16_000)]}),
            ("breaks", {"breaks": [pause(2), pause(1)][: number(1, 3)]}),
            ("skills", {"skills": [1, number(1, 3)]}),
            ("types", {"type": "big"}),
            ("costs", {"costs": costs}),
            ("limits", limits),
            ("speed", {"speed_factor": number(60, 180) / 100}),
            ("profiles", {"profile": "bike"}),
        ]
        capacity = {"capacity": [number(10, 30)] * 2} if "loads" in features else {}
        return {"id": id_} | ends | capacity | some(options)

    def matrices():
        points = random.random((size, 2)) * 12_000
        metres = np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(
            1, 1.3, (size, size)
        )
        tables = {"distances": metres, "durations": metres / number(6, 14)}
        tables |= (
            {"costs": metres * random.random((size, size))} if "cost matrix" in features else {}
        )
        return {key: table.astype(int).tolist() for key, table in tables.items()}

    pairs = tasks // 4 if "shipments" in features else 0
    return {
        "vehicles": [vehicle(10 - id_) for id_ in range(number(1, 5))],
        "jobs": [
            task(id_) | order() | some([("loads", {"delivery": loads(8), "pickup": loads(4)})])
            for id_ in range(tasks - 2 * pairs)
        ],
        "shipments": [
            {"pickup": task(id_), "delivery": task(id_)}
            | order()
            | some([("loads", {"amount": loads(8)})])
            for id_ in range(pairs)
        ],
        "matrices": {"car": matrices(), "bike": matrices()},
    }
