# The mesh paper's backhaul without redundant nodes, which is also the fixed part of topology C.
# Positions are in radio ranges.
graph [
  node [ id 0 label "r" x 0 y 0 ]
  node [ id 1 label "d1" x 1 y 0 ]
  node [ id 2 label "d2" x 0 y 1 ]
  node [ id 3 label "d3" x 2 y 0 ]
  node [ id 4 label "d4" x 0 y 2 ]
  node [ id 5 label "d5" x 3 y 0 ]
  node [ id 6 label "d6" x 0 y 3 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 3 ]
  edge [ source 3 target 5 ]
  edge [ source 0 target 2 ]
  edge [ source 2 target 4 ]
  edge [ source 4 target 6 ]
]
