"""`bothworlds run` on a user's own files."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import bothworlds as bw
from bothworlds.__main__ import app
from bothworlds.hindsight import solvers
from conftest import ROOT

REQUESTS = "period,reward,a,b\n1,1,1,\n1,3,,2\n4,5,1,\n2,2,1,\n6,9,1,1\n"
BUDGETS = "resource,budget,prediction\nA,2,1.5\nb,2,0\n"


@pytest.fixture
def run(tmp_path):
    def run_files(requests=REQUESTS, budgets=BUDGETS, **options):
        (tmp_path / "r.csv").write_text(requests, encoding="utf-8")
        (tmp_path / "b.csv").write_text(budgets, encoding="utf-8")
        outputs = {"json": tmp_path / "out.json", "decisions": tmp_path / "taken.csv"}
        flags = [f"--{k.replace('_', '-')}={v}" for k, v in (outputs | options).items()]
        files = [str(tmp_path / "r.csv"), f"--budgets={tmp_path / 'b.csv'}"]
        app(["run", *files, *flags], standalone_mode=False)
        return json.loads((tmp_path / "out.json").read_text(encoding="utf-8")), pd.read_csv(
            tmp_path / "taken.csv"
        )

    return run_files


def test_a_case_worked_by_hand(run):
    results, taken = run()
    assert (results["format"], results["horizon"], results["alpha_star"]) == (1, 6, 6)
    assert results["optimum"] == {"lower": 14, "upper": 14, "exact": True}
    assert results["relaxation"] == {
        "value": pytest.approx(15.5),
        "prices": {"A": pytest.approx(2), "b": pytest.approx(1.5)},
    }
    assert results["prediction"]["error"] == pytest.approx(2)
    assert list(results["policies"]) == [
        "prd",
        "mda",
        "sa",
        "aa",
        "main",
        "paced",
        "warm_mda",
        "shield",
    ]
    prd = results["policies"]["prd"]
    assert (prd["reward"], prd["regret"]["upper"], prd["ran_out"]) == (10, 4, {"A": 4, "b": 1})
    assert taken["period"].tolist() == [1, 2, 4, 6]
    assert taken["prd"].fillna(0).tolist() == [3, 5, 4, 0]


@pytest.mark.parametrize(("money", "weight"), [(100, 1), (1e-6, 1), (1, 1000), (1e6, 1e-3)])
def test_units_change_no_decision(run, money, weight):
    requests, budgets = (
        pd.read_csv(ROOT / "examples" / name) for name in ("requests.csv", "budgets.csv")
    )
    _, usual = run(requests.to_csv(index=False), budgets.to_csv(index=False))
    requests[["reward", "flour_kg"]] *= [money, weight]
    budgets = budgets.assign(
        budget=budgets["budget"] * [1, weight],
        prediction=budgets["prediction"] * [money, money / weight],
    )
    assert run(requests.to_csv(index=False), budgets.to_csv(index=False))[1].equals(usual)


def test_a_fitted_policy_earns_the_same_in_hours_and_in_minutes(run, tmp_path):
    def earned(hour):
        rows = f"period,reward,a,b,spare\n1,1,{hour},,\n1,1,,2,\n2,2,{hour},,\n"
        (tmp_path / "old.csv").write_text(rows.replace("2,2,", "2,0,"), encoding="utf-8")
        budgets = f"resource,budget\na,{hour}\nb,2\nspare,{hour}\n"
        return run(rows, budgets, fit=tmp_path / "old.csv")[1]

    assert earned(1).equals(earned(60))


def test_a_resource_that_no_row_uses_has_no_say_in_the_steps(run):
    for spare in (1, 60):
        budgets = f"resource,budget\na,1\nspare,{spare}\n"
        units = run("period,reward,a,spare\n1,1,3,\n2,2,1,\n", budgets)[0]["units"]
        assert units == {"reward": 3, "resources": {"a": 1, "spare": spare}}


def test_without_a_prediction_it_says_so_and_can_fit_one(run, capsys, tmp_path):
    budgets = "resource,budget\na,2\nb,2\n"
    assert run(budgets=budgets)[0]["prediction"] is None
    assert "There is no prediction" in capsys.readouterr().out
    # Twice the horizon gets twice the budget, so the fifth best of these sets the price.
    (tmp_path / "old.csv").write_text(
        "period,reward,a,b\n" + "".join(f"{t},{t},1,\n" for t in range(1, 13)), encoding="utf-8"
    )
    fitted = run(budgets=budgets, fit=tmp_path / "old.csv")[0]["prediction"]["prices"]
    assert fitted == {"a": pytest.approx(8), "b": 0}


def test_several_earlier_files_give_paced_its_plan(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    def late(name, best):
        rows = (f"{t},{best if t > 50 else 1},1\n" for t in range(1, 101))
        return write(name, "period,reward,a\n" + "".join(rows))

    budgets, out = write("b.csv", "resource,budget\na,40\n"), tmp_path / "out"
    flags = ["--fit", late("one.csv", 4), "--fit", late("two.csv", 6), "--budgets", budgets]
    outputs = [f"--json={out}.json", f"--plot={out}.svg"]
    app(["run", late("r.csv", 5), *flags, *outputs], standalone_mode=False)
    results = json.loads(out.with_suffix(".json").read_bytes())
    assert results["prediction"]["prices"] == {"a": 4}  # 80 units go to 50 sixes and 30 fours
    assert results["policies"]["paced"]["reward"] >= 0.95 * 40 * 5
    assert b"Paced's plan" in out.with_suffix(".svg").read_bytes()


def test_an_optimum_that_is_only_bounded_is_shown_as_bounds(run, capsys):
    optimum = run(time_limit=0)[0]["optimum"]
    assert (optimum["lower"] <= 14 < optimum["upper"], optimum["exact"]) == (True, False)
    assert "OPT: at most 15.5, and at least 90.32% of that (only bounded" in capsys.readouterr().out


def test_idle_periods_notes_and_an_empty_budget(run):
    results, _ = run("period,reward,a,note\n0,1,1,rush\n9,,,\n", "resource,budget\na,0\n")
    assert (results["horizon"], results["alpha_star"], results["optimum"]["upper"]) == (10, None, 0)
    assert run(last_period=1000)[0]["horizon"] == 1000


@pytest.mark.parametrize("first", [0, 1])
def test_an_empty_budget_has_run_out_by_the_first_period(run, first):
    results, _ = run(f"period,reward,a\n{first},1,1\n5,1,1\n", "resource,budget\na,0\n")
    assert {policy["ran_out"]["a"] for policy in results["policies"].values()} == {first}


def rows(periods):
    return "period,reward,a\n" + "".join(f"{t},{1 + i % 7},1\n" for i, t in enumerate(periods))


@pytest.mark.parametrize(
    ("requests", "budget", "note"),
    [
        (rows(np.arange(300) // 10 + 1), "99,", "no budget can run out.*are alternatives"),
        (rows(range(1, 31)), "0.3,", "budget of 'a' is below what any row takes"),
        (rows(range(1, 31)) + "31,3,\n", "9,450", "every row that uses anything costs more"),
        (rows(range(1, 31)).replace(",1\n", ",\n"), "9,", "no row uses 'a'"),
        ("period,reward,a\n1,0,1\n2,0,1\n", "1,", "every reward is 0"),
    ],
    ids=lambda value: value[:12] * ("\n" not in value),
)
def test_an_implausible_reading_is_spelt_out(run, capsys, requests, budget, note):
    run(requests, f"resource,budget,prediction\na,{budget}\n")
    assert re.search(f"note: .*r.csv.*{note}", capsys.readouterr().err)


def test_plausible_files_get_no_note_and_earlier_files_are_doubted_too(run, capsys, tmp_path):
    examples = (ROOT / "examples" / name for name in ("requests.csv", "budgets.csv"))
    run(*(path.read_text(encoding="utf-8") for path in examples))
    run()
    assert capsys.readouterr().err == ""
    (tmp_path / "old.csv").write_text(
        rows(range(1, 31)).replace(",1\n", "00,1\n"), encoding="utf-8"
    )
    run(rows(range(1, 31)), "resource,budget\na,9\n", fit=tmp_path / "old.csv")
    assert re.search(r"'reward' \(383 against 3.83\).*costs more", capsys.readouterr().err, re.S)


def test_an_lp_that_is_not_solved_in_time_is_shown_as_bounds(run, capsys, monkeypatch):
    monkeypatch.setattr(solvers, "_WORK", [0] * 3)
    results, _ = run(time_limit=0)
    assert 14 <= results["relaxation"]["lower"] <= 15.5 <= results["relaxation"]["value"] < 15.6
    assert "hindsight prices are approximate" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("requests", "budgets", "message"),
    [
        (
            REQUESTS + "1000000000000,1,1,1\n",
            BUDGETS,
            "r.csv: row 7, column 'period'.*past the limit",
        ),
        (REQUESTS + "2.5,1,1,1\n", BUDGETS, "'2.5' should be a whole number"),
        (REQUESTS + ",1,1,1\n", BUDGETS, "the empty cell should be a whole number"),
        (REQUESTS + "7,,1,1\n", BUDGETS, "column 'reward': the empty cell should hold a number"),
        (REQUESTS + "7,1,-1,1\n", BUDGETS, "column 'a': '-1' is negative"),
        (REQUESTS + "7,1e300,1,1\n", BUDGETS, "outside the limits"),
        (
            REQUESTS,
            "resource,budget\na,1\nc,1\n",
            r"no budget for the column\(s\) 'b'; no column.*'c'",
        ),
        (REQUESTS, BUDGETS + "a,1,1\n", "b.csv: row 4.*listed twice"),
        (REQUESTS, BUDGETS.replace("1.5", ""), "column 'prediction'.*as the others do"),
    ],
)
def test_bad_files_name_the_place_and_the_cause(run, requests, budgets, message):
    with pytest.raises(ValueError, match=message):
        run(requests, budgets)


def test_an_input_is_never_overwritten(run, tmp_path):
    with pytest.raises(ValueError, match="already an input"):
        run(decisions=tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_text(encoding="utf-8") == REQUESTS


def test_a_plot_takes_any_name_as_text(run, tmp_path):
    name = "$x^ _面"
    run(
        f"period,reward,{name}\n1,1,1\n2,2,1\n",
        f"resource,budget\n{name},1\n",
        plot=tmp_path / "p.svg",
    )
    assert f"{name}: remaining budget" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_rewards_are_those_of_the_decisions(run):
    requests = pd.read_csv(ROOT / "examples" / "requests.csv").fillna(0)
    results, taken = run(
        requests.to_csv(index=False),
        (ROOT / "examples" / "budgets.csv").read_text(encoding="utf-8"),
    )
    for name, result in results["policies"].items():
        totals = requests.iloc[taken[name].dropna().astype(int) - 2].sum()
        assert totals["reward"] == pytest.approx(result["reward"])
        left = (
            np.array([*results["budgets"].values()]) - totals[["oven_hours", "flour_kg"]].to_numpy()
        )
        assert left == pytest.approx([*result["remaining"].values()])
        assert left.min() >= 0


def test_a_bound_below_a_policys_reward_is_not_believed(run, monkeypatch):
    monkeypatch.setattr(bw, "offline_optimum", lambda *_: bw.Optimum(5, 5))
    optimum = run()[0]["optimum"]
    assert (optimum["upper"], optimum["exact"]) == (pytest.approx(15.5), False)


@pytest.mark.parametrize(("budget", "best"), [("1e30", 19), ("1e-30", 8)])
def test_budgets_at_the_limits(run, budget, best):
    results, _ = run(budgets=f"resource,budget\na,9\nb,{budget}\n")
    assert results["optimum"] == {"lower": best, "upper": best, "exact": True}


def test_orders_that_were_too_large_for_what_was_left_count_as_refused(run, capsys):
    """A first order of 1 means that the 4 left would still suffice for some action."""
    orders = "".join(f"{t},5,{units}\n" for t, units in enumerate([1, 95, 9, 5, 30], 1))
    results, _ = run(f"period,reward,units\n{orders}", "resource,budget\nunits,100\n")
    prd = results["policies"]["prd"]
    assert [prd[key]["units"] for key in ("remaining", "first_refused", "refused")] == [4, 3, 3]
    assert re.search(r"^units +3 \(3\)", capsys.readouterr().out, re.M)


def test_refusals_are_those_of_a_plain_count(run):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(0, 6, (120, 3)), columns=["reward", "a", "b"])
    rows["period"] = np.arange(120) // 3 + 1
    results, taken = run(rows.to_csv(index=False), "resource,budget\na,40\nb,31\n")
    for name, found in results["policies"].items():
        left, periods = pd.Series({"a": 40, "b": 31}), {"a": [], "b": []}
        for (period, menu), row in zip(rows.groupby("period"), taken[name], strict=True):
            sale = rows.iloc[0] * 0 if np.isnan(row) else rows.iloc[int(row) - 2]
            for j in periods:
                periods[j] += [period] * int(
                    (menu[j][menu["reward"] > sale["reward"]] > left[j]).any()
                )
            left -= sale[["a", "b"]]
        assert found["refused"] == {j: len(periods[j]) for j in periods}
        assert found["first_refused"] == {j: min(periods[j], default=None) for j in periods}


OWN = """
import helper

class P:
    def __init__(self, prediction, budget, horizon):
        pass

    def choose(self, request, remaining):
        from parts.late import LAST
        return 0 if helper.FIRST <= request.period <= LAST else None
"""


def test_each_policy_file_has_its_own_imports(cli, tmp_path):
    (tmp_path / "helper.py").write_text("FIRST = 9", encoding="utf-8")
    for name, first, last in ("v1", 1, 1), ("v2", 2, 3):
        (tmp_path / name / "parts").mkdir(parents=True)
        files = {"policy": OWN, "helper": f"FIRST = {first}", "parts/late": f"LAST = {last}"}
        for file, text in files.items():
            (tmp_path / name / f"{file}.py").write_text(text, encoding="utf-8")
    (tmp_path / "r.csv").write_text("period,reward,a\n1,1,1\n2,10,1\n3,100,1\n", encoding="utf-8")
    (tmp_path / "b.csv").write_text("resource,budget\na,3\n", encoding="utf-8")
    words = "r.csv --budgets b.csv --json out.json --policy v1/policy.py:P --policy v2/policy.py:P"
    cli("run", *words.split(), cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)})
    policies = json.loads((tmp_path / "out.json").read_bytes())["policies"]
    assert (policies["P"]["reward"], policies["P'"]["reward"]) == (1, 110)


def test_a_policy_without_prices_is_drawn(cli, tmp_path):
    source = OWN.replace("import helper", "").partition("        from")[0] + "        return None"
    (tmp_path / "p.py").write_text(source, encoding="utf-8")
    files = ROOT / "examples/requests.csv", "--budgets", ROOT / "examples/budgets.csv"
    assert cli("run", *files, "--policy", "p.py:P", "--plot=p.png", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("name", ["json", "decisions", "plot"])
def test_an_output_replaces_only_its_own_kind(run, tmp_path, name):
    (tmp_path / "mine.png").write_text(REQUESTS, encoding="utf-8")
    with pytest.raises(ValueError, match="of ours, so it stays"):
        run(**{name: tmp_path / "mine.png"})
    assert (tmp_path / "mine.png").read_text(encoding="utf-8") == REQUESTS
    for _ in range(2):
        run(plot=tmp_path / "ours.png")


def test_a_few_large_orders_do_not_spoil_the_commands_steps(run):
    rewards, use = np.random.default_rng(0).lognormal(size=(2, 10_000))
    orders = pd.DataFrame({"period": range(10_000), "reward": rewards, "a": use})
    results, _ = run(orders.to_csv(index=False), "resource,budget\na,2500\n", time_limit=0)
    assert results["policies"]["mda"]["reward"] > 0.95 * results["relaxation"]["value"]
