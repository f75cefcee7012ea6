"""The verdicts on record. The checks never read this; their findings are compared with it."""

from proofs_checks.check import Verdict

SUPPORTED, REFUTED = Verdict.SUPPORTED, Verdict.REFUTED

VERDICTS = {
    "lemma1.printed": SUPPORTED,
    "lemma2.printed": SUPPORTED,
    "lemma2.shapley_folkman": SUPPORTED,
    "prop1.printed": REFUTED,
    "prop1.repaired": SUPPORTED,
    "prop1.growth": SUPPORTED,
    "observation1.printed": REFUTED,
    "observation1.repaired": SUPPORTED,
    "prop2.printed": SUPPORTED,
    "prop2.remark": REFUTED,
    "prop3a.printed": SUPPORTED,
    "prop3b.printed": SUPPORTED,
    "prop4.printed": SUPPORTED,
    "prop5.printed": SUPPORTED,
    "prop5.table1": REFUTED,
    "prop6.printed": REFUTED,
    "prop6.repaired": SUPPORTED,
    "prop7.printed": REFUTED,
    "prop7.sampled": REFUTED,
    "prop7.repaired": SUPPORTED,
    "prop7.settled": SUPPORTED,
    "prop8.printed": REFUTED,
    "prop8.repaired": SUPPORTED,
    "prop8.crowded": SUPPORTED,
    "lemma3.printed": REFUTED,
    "lemma3.sampled": REFUTED,
    "lemma3.repaired": SUPPORTED,
    "lemma3.tuned": SUPPORTED,
    "lemma4.printed": REFUTED,
    "lemma4.repaired": SUPPORTED,
    "lemma5.printed": REFUTED,
    "lemma5.repaired": SUPPORTED,
    "lemma6.printed": SUPPORTED,
    "theorem1a.printed": REFUTED,
    "theorem1a.blocks": REFUTED,
    "theorem1a.repaired": SUPPORTED,
    "theorem1a.fixed_step": SUPPORTED,
    "theorem1b.printed": REFUTED,
    "theorem1b.tied": REFUTED,
    "theorem1b.repaired": SUPPORTED,
    "theorem1b.switch": SUPPORTED,
    "fidelity.descent": SUPPORTED,
    "fidelity.retuning": SUPPORTED,
    "fidelity.main": SUPPORTED,
    "fidelity.assortments": SUPPORTED,
    "fidelity.variants": SUPPORTED,
    "fidelity.benchmarks": SUPPORTED,
}

FIDELITY = "fidelity"  # checks of our engine, and of no claim
CLAIMS = tuple(name.removesuffix(".printed") for name in VERDICTS if name.endswith(".printed"))
