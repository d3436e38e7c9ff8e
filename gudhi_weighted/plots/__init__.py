"""All that touches Matplotlib. Each picture is drawn from plain values, and changes no global setting."""
