# The fixed part of topology D of the mesh paper: the three terminals, out of each other's range.
# Positions are in radio ranges.
graph [
  node [ id 0 label "r" x 0 y 0 ]
  node [ id 5 label "d5" x 3 y 0 ]
  node [ id 6 label "d6" x 0 y 3 ]
]
