"""The controller `static`: it keeps the shares and the places that the keys give."""

import wavesweep


def control(observation: wavesweep.Observation, state: wavesweep.State) -> wavesweep.Action:
    return wavesweep.Action(shares=observation.shares, vcu=observation.vcu, vdu=observation.vdu)
