"""What a picture shows."""

from matplotlib.colors import to_hex


def render(axes):
    """Draw the figure, and return the texts of the legend."""
    axes.figure.canvas.draw()
    legend = axes.get_legend()
    return [text.get_text() for text in legend.get_texts()] if legend else []


def colours(axes):
    """The colour that the legend gives to each name."""
    names = render(axes)
    handles = axes.get_legend().legend_handles
    return {name: to_hex(handle.get_color()) for name, handle in zip(names, handles, strict=True)}
