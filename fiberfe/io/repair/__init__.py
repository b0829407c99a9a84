"""The one repair that makes members of the lines of tables, meshes and drawings.

Near nodes are merged and put into the lines that they lie on; those of links and springs are left alone. Lines of no
length and duplicates are dropped. Like pieces in line are joined, nodes that only divide a straight span are removed,
crossings are jointed, and what still looks like a slip is reported.
"""
