import pytest
from hypothesis import HealthCheck, Phase, settings

import coopamc as ca

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    # Shrinking a failing case can take minutes, and these cases are short as they are.
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def read(tmp_path):
    """Read a file with this content, beside which lies `member` as curve.dat."""

    def read(content, member=None, model="measured", **options):
        for name, data in (("modes.txt", content), ("curve.dat", member or "")):
            (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return ca.read_modes(tmp_path / "modes.txt", model, **options)

    return read
