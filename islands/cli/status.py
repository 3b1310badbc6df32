"""Exit statuses. The last two are those of BSD's sysexits."""

DONE = 0
VIOLATIONS = 1
BAD_INPUT = 2
UNSERVED = 3
INTERNAL_ERROR = 70
NOT_SAVED = 74


def interrupted(signal: int) -> int:
    return 128 + signal
