import itertools
import runpy

from tests.support import EXAMPLES


def test_against_direct_enumeration(capsys):
    script = runpy.run_path(str(EXAMPLES / "timetable.py"), run_name="__main__")
    exams, days = script["EXAMS"], script["DAYS"]
    plans = [dict(zip(exams, row, strict=True)) for row in itertools.product(range(4), repeat=6)]
    valid = [
        plan
        for plan in plans
        if plan["logic"] < plan["prolog"]
        and all(len({plan[exam] for exam in own}) == len(own) for own in script["STUDENTS"])
    ]
    wished = [plan for plan in valid if plan["ethics"] == 0 and plan["python"] != 3]
    pairs = {(plan["logic"], plan["prolog"]) for plan in valid}

    *counts, one = (line.split(": ")[1] for line in capsys.readouterr().out.splitlines())
    assert list(map(int, counts)) == [len(valid), len(wished), len(pairs)]
    assert one in [" ".join(f"{exam}_{days[day]}" for exam, day in p.items()) for p in wished]
