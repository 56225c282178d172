"""The words and blocks of bridge/calls.h."""

(
    RETURN,
    RAISE,
    ASK_FILE,
    ASK_DRAW,
    ANSWER,
    LOAD,
    DESCRIBE_MODEL,
    RUN_BLOCK,
    RESOLVE,
    EXCHANGE,
    REPORT,
    REPORT_SERIES,
    DESCRIBE_AGENT,
    PREDICT,
    CONTROL,
    START_EPISODE,
    END_EPISODE,
) = range(17)

TEXT, NUMBERS, SETTINGS, STATE, DRAWS, DATA = range(6)

BRIDGE_DESCRIPTOR, LIFELINE_DESCRIPTOR, REPORT_DESCRIPTOR = 3, 4, 5


class UsageError(ValueError):
    """A mistake that its message explains, so that a traceback would add nothing."""
