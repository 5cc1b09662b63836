"""The explorer's tabs."""

from layouts.explorer.views import matrices, queue_length, waiting

VIEWS = (queue_length.VIEW, waiting.VIEW, matrices.VIEW)
