"""Exit statuses. 70 and 74 are those of BSD's sysexits."""

DONE = 0
VIOLATIONS = 1
BAD_INPUT = 2
UNSERVED = 3
INTERNAL_ERROR = 70
NOT_SAVED = 74
CLOSED_PIPE = 141  # as if by SIGPIPE, which Windows lacks
VROOM_INTERNAL, VROOM_INPUT, VROOM_ROUTING = 1, 2, 3  # the codes of its errors


def interrupted(signal: int) -> int:
    return 128 + signal
