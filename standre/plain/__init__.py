"""A second simulation of the whole model, in simple code that shares nothing with the first.

It checks the engine where no exact figure exists. It takes the same `Model`, and imports neither
the engine's samplers nor its settlement; a test keeps it so.
"""
