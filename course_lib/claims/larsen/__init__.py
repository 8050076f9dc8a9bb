"""Larsen's individual claims model (ASTIN Bulletin 37, 2007).

histories and exposure build the data of section 5.1. counts fits section 4.1, and movements
sections 4.2 to 4.4, with the help of design, regression and glm. simulation is section 6, and model
joins the parts and runs the bootstrap of section 7. Indices start at 0, where Larsen's start at 1.
"""
