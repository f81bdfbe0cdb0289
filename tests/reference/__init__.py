"""The separate calculation behind tests/cases/expected.

It follows the standard formula by formula, slowly, and imports nothing of the product. It knows
only what the three reference cases use, and refuses the rest.
"""
