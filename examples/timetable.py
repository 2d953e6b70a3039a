"""How many ways are there to put six exams on four days, and what does each wish cost?

Run: python examples/timetable.py
"""

from itertools import combinations

import loenda

DAYS = ["mon", "tue", "wed", "thu"]
EXAMS = ["algebra", "logic", "prolog", "python", "graphs", "ethics"]
STUDENTS = [  # nobody sits two exams on one day
    ["algebra", "logic", "graphs"],
    ["logic", "prolog", "python"],
    ["python", "graphs", "ethics"],
]


def rules():
    """The rules as formula text, in which logic_mon means that logic is on Monday."""
    for exam in EXAMS:
        yield " or ".join(f"{exam}_{day}" for day in DAYS)
        yield from (f"not ({exam}_{a} and {exam}_{b})" for a, b in combinations(DAYS, 2))
    for exams in STUDENTS:
        for a, b in combinations(exams, 2):
            yield from (f"not ({a}_{day} and {b}_{day})" for day in DAYS)
    for index, day in enumerate(DAYS):  # logic comes before prolog
        earlier = " or ".join(f"logic_{other}" for other in DAYS[:index]) or "false"
        yield f"prolog_{day} => {earlier}"


if __name__ == "__main__":
    formula = " and ".join(f"({rule})" for rule in rules())
    print("timetables:", loenda.count(formula))

    wishes = ["ethics_mon", "-python_thu"]
    print("with ethics on mon and python not on thu:", loenda.count(formula, assume=wishes))

    # Projection: timetables that differ only in the other exams count once.
    pair = [f"{exam}_{day}" for exam in ("logic", "prolog") for day in DAYS]
    print("ways to place logic and prolog:", loenda.count(formula, project=pair))

    model = loenda.solve(formula, assume=wishes)
    print("one timetable:", *(name for name, value in model.items() if value))
