"""The quick claims of each paper."""

import json
from pathlib import Path

import pytest

PAPERS = sorted(path.name.removesuffix(".claims.yaml") for path in Path("configs").glob("*.claims.yaml"))


@pytest.mark.parametrize("profile", [[], ["--profile", "generic-32"]], ids=["float", "generic-32"])
@pytest.mark.parametrize("paper", PAPERS)
def test_claims_hold(spikefix, paper, profile):
    claims = json.loads(spikefix("reproduce", paper, "--quick", "--json", *profile))["claims"]

    assert len(claims) >= 3
    assert all(claim["holds"] for claim in claims if claim["expected"])


def test_eight_bits_fail_unless_rounded_stochastically(spikefix):
    profiles = "profile=generic-16,generic-8-stochastic,generic-8"
    answer = json.loads(spikefix("sweep", "wave-conditioning", "--vary", profiles, "--seeds", 10, "--json"))
    sixteen, stochastic, nearest = (point["median"] for point in answer["points"])

    assert sixteen >= 40 and stochastic >= 40 and nearest <= 5
