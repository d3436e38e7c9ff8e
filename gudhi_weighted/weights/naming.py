"""How an error names the type of what it was given."""

import sys

_PACKAGE = __name__.partition(".")[0]


def type_name(value: object) -> str:
    """The name of a value's class. Users do not know our private classes, so such a value is shown as it prints.

    >>> import gudhi_weighted as gw
    >>> type_name([1, 2]), type_name(gw.Module(1)), type_name(gw.lcm_weighting([1, 2]))
    ('list', 'Module', 'lcm_weighting(2 vertex weights)')
    """
    kind = type(value)
    is_ours = kind.__module__.partition(".")[0] == _PACKAGE
    if is_ours and not hasattr(sys.modules[_PACKAGE], kind.__name__):
        return repr(value)
    return kind.__name__
