"""The actuary's decisions, applied to the triangle methods. See docs/methods/judgement.md."""
