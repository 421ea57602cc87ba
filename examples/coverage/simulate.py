"""Prints the share of random places in a disc at which a gateway at its centre is heard."""
import json, math, random, sys

radius, budget, exponent, shadowing = map(float, sys.argv[1:5])
random.seed(int(sys.argv[5]))
places = 2000

heard = 0
for _ in range(places):
    distance = radius * math.sqrt(1 - random.random())
    loss = 40 + 10 * exponent * math.log10(distance) + random.gauss(0, shadowing)
    heard += loss < budget
print(json.dumps({"covered": heard / places}))
