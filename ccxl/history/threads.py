"""Keeping linear algebra on one thread."""

from contextlib import AbstractContextManager

from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]


def one_thread() -> AbstractContextManager[object]:
    """Our matrices are small. On a busy PC, threads that wait on each other take far longer."""
    return threadpool_limits(1, user_api="blas")
