"""The part of the repair of Theorem 1, part 1 that holds on every path."""

from fractions import Fraction

from proofs_checks.claims import prop3a
from proofs_checks.claims.theorem1a import checks
from proofs_checks.claims.theorem1b.mixture import in_blocks
from proofs_checks.evidence.proof.families import not_negative
from proofs_checks.evidence.proof.prover import Proof
from proofs_checks.evidence.proof.solving import proves


@proves(checks.repaired, "any m", remains="Azuma's inequality")
def partial_proof(proof: Proof) -> None:
    """On every path, the first k blocks of the mended algorithm, before any switch, earn at least
    Σ Dₜ(μₜ) − kK. A period after its block's τ counts as r̄. What remains is that Σ Dₜ(μₜ) is rarely
    far below Σ Dₜ(μ*), which by Lemma 1 bounds the LP, so that a switch is rare too."""
    blocks, length = proof.wholes("blocks n")
    (top,) = proof.reals("r̄")
    proof.given(not_negative(blocks, length, top))
    reward, duals, cost = in_blocks(proof, blocks, length, top, prop3a.against_the_dual)
    allowed = blocks * cost
    proof.conclude(
        duals - reward <= allowed, stronger=duals - reward <= allowed * Fraction(99, 100)
    )
