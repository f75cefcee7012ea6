"""The claims' proofs against a broken reference, and against a second solver."""

import re
from collections import Counter
from functools import cache

import pytest

from bothworlds_app.pages.coverage import coverage
from bothworlds_kit.tasks import Settings
from conftest import ROOT
from proofs_checks import record, runner
from proofs_checks.audit.editing import Edit, edited
from proofs_checks.check import Verdict

PROOFS = [check for check in runner.select() if check.proved]


@pytest.mark.parametrize(
    ("proof", "function", "old", "new"),
    [
        ("lemma1.proof", "fits", "need <= left", "need <= left + 1"),
        ("prop1.proof", "greedy", "remaining = periods[-1].remaining", "pass"),
        ("prop1.repaired_proof", "merit", "- dot(", "+ dot("),
        ("lemma3.repaired_proof", "next_prices", "price - period", "price + period"),
        ("lemma3.repaired_proof", "next_prices", "step * slope", "step * slope * 2"),
        ("lemma3.repaired_proof", "next_prices", "max(price", "max(round(price)"),
        ("lemma3.repaired_proof", "mirror_descent", "(periods[-1], rate)", "(periods[0], rate)"),
        (
            "lemma3.repaired_proof",
            "mirror_descent",
            "(menu, ",
            "(menu * 1 if prices[0] < 9 else (), ",
        ),
        ("lemma5.proof", "mirror_descent", "remaining = periods[-1].remaining", "pass"),
        ("lemma5.proof", "merit", "action.reward, -sum", "-action.reward, -sum"),
        ("lemma4.proof", "adversarial_arrival", "horizon or problem.horizon", "2"),
        ("prop8.proof", "divided", "Fraction(amount, parts)", "amount // parts"),
        ("theorem1b.proof", "main_algorithm", "epsilon, stock, horizon", "epsilon, stock, 1"),
        ("theorem1b.proof", "main_algorithm", "plus(unspent, rest.budget)", "rest.budget"),
    ],
)
def test_a_proof_fails_on_a_broken_reference(proof, function, old, new):
    (check,) = runner.select([proof])
    with edited([Edit(f"bothworlds.reference:{function}", old, new)]):
        finding = check.examine(Settings(jobs=1, cache=False))
    assert (finding.verdict, finding.measured[:11]) == (Verdict.INCONCLUSIVE, "not proved:")


def test_a_proof_that_fails_or_is_partial_is_not_shown_as_proved():
    assumed = {check.id: ["something"] for check in PROOFS}
    lines, key = coverage({**record.VERDICTS, "lemma1.proof": Verdict.INCONCLUSIVE}, assumed)
    printed = {line.check: line.printed for line in lines}
    assert printed["lemma1.printed"] == "evidence only"
    assert printed["prop3a.printed"] == "evidence only (partial proof for any m)"
    assert (printed["lemma2.printed"], key) == ("proved for m = 1, assuming (1)", "(1) something")


@cache
def second_opinion(query):
    cvc5 = pytest.importorskip("cvc5", reason="needs the test extra")
    solver = cvc5.Solver(cvc5.TermManager())
    # Its cylindrical coverings do not heed the limit, and can run for hours.
    for option in {"rlimit-per": "100000", "nl-cov": "false", "nl-ext": "full"}.items():
        solver.setOption(*option)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, query, "obligation")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, parser.getSymbolManager())
    return said.split()[0]


def test_cvc5_never_contradicts_an_obligation_and_confirms_as_many_as_the_docs_say():
    files = sorted((ROOT / "paper_figures" / "proofs").iterdir())
    queries = {file.name: file.read_text(encoding="utf-8").partition("\n")[2] for file in files}
    said = {name: second_opinion(query) for name, query in queries.items()}
    assert {name: word for name, word in said.items() if word not in ("unsat", "unknown")} == {}
    assert {name.rsplit(".", 2)[0] for name in said} == {check.id for check in PROOFS}

    page = " ".join((ROOT / "docs" / "proofs.md").read_text(encoding="utf-8").split())
    confirmed, every = map(int, re.search(r"confirms (\d+) of the (\d+)", page).groups())
    assert every == len(files)
    # Another build of cvc5 may count its work a little differently.
    assert Counter(said.values())["unsat"] == pytest.approx(confirmed, rel=0.05)

    without_a_hypothesis = re.sub(
        r"\(assert .*\n(?=; Suppose)", "", queries["lemma1.proof.01.smt2"]
    )
    assert second_opinion(without_a_hypothesis) == "sat"
