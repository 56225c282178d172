"""Learns PRB shares in the Gymnasium environment, by the cross-entropy method.

python examples/agents/learn_shares.py [GENERATIONS]
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import wavesweep
from wavesweep.gym import FEATURES, RanEnv, served_share

CANDIDATES, ELITE = 16, 4
TEST_SEEDS = range(1000, 1016)

Policy = NDArray[np.float64]  # for each slice, a bias and a weight for the PRBs that it has used


def reward(observation: wavesweep.Observation) -> float:
    """Packets in time, and some credit for the PRBs that are left for downloads."""
    downloads = observation.used_prbs[:, wavesweep.SLICES.index("embb")] / observation.band_prbs
    return served_share(observation) + 0.2 * float(downloads.mean())


def play(env: RanEnv, policy: Policy | None, seed: int) -> dict[str, float]:
    """Without a policy the shares stay, as under `static`."""
    features, _ = env.reset(seed=seed)
    rewards: list[float] = []
    while True:
        action: wavesweep.Action | NDArray[np.float64] = wavesweep.Action()
        if policy is not None:
            weights = np.exp(policy[0] + policy[1] * features[..., FEATURES.index("used")])
            action = weights / weights.sum(axis=1, keepdims=True)
        features, step_reward, _, is_over, info = env.step(action)
        rewards.append(step_reward)
        if is_over:
            return {"reward": float(np.mean(rewards)), **info["results"]}


def learn(env: RanEnv, generations: int) -> Policy:
    rng = np.random.default_rng(1)
    mean, spread = np.zeros((2, 3)), np.ones((2, 3))
    for seed in range(generations):
        candidates = mean + spread * rng.standard_normal((CANDIDATES, *mean.shape))
        # All meet the same UEs and packets, so that few episodes tell them apart.
        rewards = [play(env, candidate, seed)["reward"] for candidate in candidates]
        elite = candidates[np.argsort(rewards)[-ELITE:]]
        mean, spread = elite.mean(axis=0), elite.std(axis=0) + 0.1
    return mean


def main() -> None:
    columns = ["reward", "urllc_on_time_share", "urllc_prb_share", "embb_throughput_mbps"]
    with RanEnv(Path(__file__).with_name("shares.ini"), reward=reward) as env:
        learnt = learn(env, int(sys.argv[1]) if len(sys.argv) > 1 else 12)
        print("policy   ", *columns)
        for name, policy in (("static", None), ("untrained", 0 * learnt), ("learnt", learnt)):
            results = [play(env, policy, seed) for seed in TEST_SEEDS]
            means = (np.mean([result.get(column, 0) for result in results]) for column in columns)
            print(f"{name:9}", *(f"{mean:{len(c)}.3f}" for c, mean in zip(columns, means)))


if __name__ == "__main__":
    main()
