"""The sales reader. Start at ``read`` in ``reader``, which runs its stages in order."""
