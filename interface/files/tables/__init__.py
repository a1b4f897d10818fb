"""Tables of preferences, as people and survey tools write them.

`reading` runs the steps: find the header, set the people's columns aside, let every layout weigh
the other columns, and read the best reading. A step that cannot decide raises a `Doubt`, and
`advice` tries its remedies on the file before any is named.
"""
