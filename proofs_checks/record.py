"""The verdicts on record. The checks never read this; their findings are compared with it."""

from proofs_checks.checks import Verdict

SUPPORTED, REFUTED = Verdict.SUPPORTED, Verdict.REFUTED

# In the order of every page: the main theorem, what it rests on, and then our own theorems.
VERDICTS = {
    "theorem1a.printed": REFUTED,
    "theorem1a.blocks": REFUTED,
    "theorem1a.fixed_step": SUPPORTED,
    "theorem1a.proof": REFUTED,
    "theorem1a.blocks_proof": REFUTED,
    "theorem1b.printed": REFUTED,
    "theorem1b.tied": REFUTED,
    "theorem1b.proof": REFUTED,
    "theorem1b.tied_proof": REFUTED,
    "prop1.printed": REFUTED,
    "prop1.repaired": SUPPORTED,
    "prop1.growth": SUPPORTED,
    "prop1.proof": REFUTED,
    "prop1.repaired_proof": SUPPORTED,
    "prop1.any_m": SUPPORTED,
    "prop2.printed": SUPPORTED,
    "prop2.remark": REFUTED,
    "prop2.general": REFUTED,
    "prop2.proof": SUPPORTED,
    "prop2.general_proof": REFUTED,
    "prop3a.printed": SUPPORTED,
    "prop3a.proof": SUPPORTED,
    "prop3b.printed": SUPPORTED,
    "prop3b.proof": SUPPORTED,
    "prop4.printed": SUPPORTED,
    "prop4.proof": SUPPORTED,
    "prop5.printed": SUPPORTED,
    "prop5.table1": REFUTED,
    "prop5.proof": SUPPORTED,
    "prop5.table1_proof": REFUTED,
    "prop6.printed": REFUTED,
    "prop6.repaired": SUPPORTED,
    "prop6.proof": REFUTED,
    "prop6.repaired_proof": SUPPORTED,
    "prop7.fixed": REFUTED,
    "prop7.printed": REFUTED,
    "prop7.sampled": REFUTED,
    "prop7.scaled": SUPPORTED,
    "prop7.fixed_proof": REFUTED,
    "prop7.proof": REFUTED,
    "prop8.printed": REFUTED,
    "prop8.repaired": SUPPORTED,
    "prop8.shapes": SUPPORTED,
    "prop8.crowded": SUPPORTED,
    "prop8.proof": REFUTED,
    "observation1.printed": REFUTED,
    "observation1.repaired": SUPPORTED,
    "observation1.proof": REFUTED,
    "lemma1.printed": SUPPORTED,
    "lemma1.proof": SUPPORTED,
    "lemma2.printed": SUPPORTED,
    "lemma2.shapley_folkman": SUPPORTED,
    "lemma2.proof": SUPPORTED,
    "lemma3.printed": REFUTED,
    "lemma3.sampled": REFUTED,
    "lemma3.repaired": SUPPORTED,
    "lemma3.proof": REFUTED,
    "lemma4.printed": REFUTED,
    "lemma4.repaired": SUPPORTED,
    "lemma4.proof": REFUTED,
    "lemma5.printed": REFUTED,
    "lemma5.repaired": SUPPORTED,
    "lemma5.proof": REFUTED,
    "lemma6.printed": SUPPORTED,
    "lemma6.proof": SUPPORTED,
    "corrected.stated": SUPPORTED,
    "guard.stated": SUPPORTED,
    "guard.iid": SUPPORTED,
    "guard.proof": SUPPORTED,
    "guard.iid_proof": SUPPORTED,
    "shield.stated": SUPPORTED,
    "blend.stated": SUPPORTED,
    "frontier.stated": SUPPORTED,
    "frontier.limit": SUPPORTED,
    "shading.stated": SUPPORTED,
    "two_prices.stated": SUPPORTED,
    "fidelity.descent": SUPPORTED,
    "fidelity.retuning": SUPPORTED,
    "fidelity.main": SUPPORTED,
    "fidelity.assortments": SUPPORTED,
    "fidelity.variants": SUPPORTED,
    "fidelity.benchmarks": SUPPORTED,
    "fidelity.shield": SUPPORTED,
    "fidelity.blend": SUPPORTED,
    "fidelity.guard": SUPPORTED,
}

FIDELITY = "fidelity"  # checks of our engine, and of no claim
# The paper's claims start with a check called `printed`, and our own with one called `stated`.
CLAIMS = tuple(
    name.partition(".")[0] for name in VERDICTS if name.endswith((".printed", ".stated"))
)
# The rows of the table of verdicts, and what its count is of.
PRINTED = tuple(name for name in VERDICTS if name.endswith((".printed", ".table1")))

# `pytest -m theory` and `make report` leave these out. No verdict on the paper rests on them.
EXTENDED = (
    *("theorem1a.fixed_step", "prop1.repaired", "prop7.sampled", "prop8.crowded", "lemma3.sampled"),
    *("guard.stated", "guard.iid"),
    *(name for name in VERDICTS if name.startswith(FIDELITY)),
)
THEORY = tuple(name for name in VERDICTS if name not in EXTENDED)
