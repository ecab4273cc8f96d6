#!/bin/sh
# The paper's experiment: a torus against a copy in which some states have lost their choice.
# It writes torus-plain.svg, torus-discounted.svg and torus-kantorovich.svg.
# EPSIM may name the program.
set -eu
epsim=${EPSIM:-epsim}
"$epsim" generate grid --size 20 -o torus.pa
"$epsim" generate grid --size 20 --delete 4,7 --delete 5,6 --delete 5,7 --delete 14,15 -o damaged.pa
"$epsim" distance torus.pa damaged.pa --same-names --heatmap torus-plain.svg
"$epsim" distance torus.pa damaged.pa --same-names --discount linear:20 --heatmap torus-discounted.svg
"$epsim" distance torus.pa damaged.pa --same-names --metric kantorovich --gamma 0.9 \
  --heatmap torus-kantorovich.svg
