"""Simulated pairs of devices, and faults to plant in them."""

from dataclasses import replace

import numpy as np
from samples import device
from scipy.signal import lfilter

DAY = 144


def wander(rng, count, memory, spread):
    keep = np.exp(-1 / memory)
    return lfilter([spread * np.sqrt(1 - keep**2)], [1, -keep], rng.normal(size=count + 2000))[2000:]


def simulated_pair(seed, days=120, model=False):
    """A lidar and its reference: a buoy nearby, or an hourly model that sees only the weather.

    Their errors last a day, and the lidar's compass is out by up to 4 degrees according to the sector.
    """
    rng, count = np.random.default_rng(seed), days * DAY
    weather = 10 + np.convolve(wander(rng, count + 11, 2 * DAY, 3.5), np.ones(12) / 12, "valid")
    gusts, heading = wander(rng, count, 3, 0.45), 240 + wander(rng, count, 2 * DAY, 80)

    def seen(speed, white, lasting):
        return np.abs(speed * (1 + wander(rng, count, DAY, lasting)) + rng.normal(0, white, count))

    def turned(by):
        return (heading + by + wander(rng, count, DAY, 1.2) + rng.normal(0, 3, count)) % 360

    lidar = device(
        [100], seen(weather + gusts, 0.25, 0.004), direction=turned(4 * np.sin(np.radians(heading)))
    )
    if not model:
        mast = device([100], seen(weather + gusts, 0.25, 0.004), direction=turned(0))
        return lidar, replace(mast, id="mast", name="Mast")
    hours = seen(weather + wander(rng, count, 36, 1.0), 0, 0.05).reshape(-1, 6).mean(1)
    hourly = device([100], np.repeat(hours, 6))
    return lidar, replace(
        hourly, name="Model", profiles=replace(hourly.profiles, opens=np.arange(count) % 6 == 0)
    )


def with_values(subject, **values):
    profiles = subject.profiles
    return replace(subject, profiles=replace(profiles, values={**profiles.values, **values}))


def restamped(subject, minutes):
    """`minutes` is how far ahead the clock is, as a function of the day."""
    rows = np.arange(len(subject.profiles))
    to = rows + np.round(minutes(rows / DAY) / 10).astype(int)
    inside, moved = (to >= 0) & (to < len(rows)), {}
    for name, values in subject.profiles.values.items():
        moved[name] = np.full(values.shape, np.nan)
        moved[name][to[inside]] = values[inside]
    return with_values(subject, **moved)


def _by_day(subject, function):
    return np.asarray(function(np.arange(len(subject.profiles))[:, None] / DAY), float)


def rotated(subject, degrees):
    return with_values(
        subject, direction=(subject.profiles.values["direction"] + _by_day(subject, degrees)) % 360
    )


def scaled(subject, factor):
    return with_values(subject, speed=subject.profiles.speed * _by_day(subject, factor))
