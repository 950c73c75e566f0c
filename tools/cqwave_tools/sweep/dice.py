"""Random draws that rest on random.random alone, whose sequence no Python release changes."""
import math
import random
from typing import Mapping, TypeVar

import numpy as np

from ..decks import Reals

Item = TypeVar("Item")


class Dice:
    def __init__(self, seed: int) -> None:
        self.next = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        return self.next() < probability

    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self.next()

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def integer(self, low: int, high: int) -> int:
        """Both ends are included."""
        return int(self.uniform(low, high + 1))

    def pick(self, weights: Mapping[Item, float]) -> Item:
        left = self.uniform(0, sum(weights.values()))
        for item, weight in weights.items():
            left -= weight
            if left < 0:
                break
        return item

    def direction(self, dimension: int) -> Reals:
        angle = self.uniform(0, 2 * math.pi)
        height = self.uniform(-1, 1) if dimension == 3 else 0
        ring = math.sqrt(1 - height**2)
        return np.array([ring * math.cos(angle), ring * math.sin(angle), height][:dimension])
