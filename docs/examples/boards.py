"""Prints a log of so many boards from the line of line.pm, which has one fault."""
import random
import sys

dice = random.Random(1)
print("board,position")
for board in range(int(sys.argv[1])):
    station = rework = 0
    while True:
        print(f'{board},"({station},{rework})"')
        if station == 0:
            station = 1 if dice.random() < 0.99 else 3
        elif station > 1:
            break
        elif dice.random() < (0.7 if rework == 1 else 0.8):
            station = 2
        else:
            station, rework = (0, rework + 1) if rework < 2 else (3, rework)
