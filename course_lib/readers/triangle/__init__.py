"""From cells that have roles to the numbers that a method takes.

`assemble` builds the triangle from `amounts`, `link_ratios` or `latest` amounts, once `placement`
has found where each cell goes. It then adds any `factors` and `premiums`.
"""
