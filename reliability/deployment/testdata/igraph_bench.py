"""Prints igraph's CPU time for one placement of Benchmark500Nodes/connected."""
import time

import igraph

PLACEMENTS = 2000
start = time.process_time()
connected = sum(igraph.Graph.GRG(500, 0.083).is_connected() for _ in range(PLACEMENTS))
seconds = time.process_time() - start
print(f"igraph {igraph.__version__}: {seconds / PLACEMENTS * 1e6:.0f} µs a placement, {connected / PLACEMENTS:.3f} connected")
