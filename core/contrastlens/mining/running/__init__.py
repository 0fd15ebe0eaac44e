"""Running a search: on threads or a cluster, with progress and stopping.

``scheduling`` queues tasks and hands them to ``workers`` (threads, or a ``cluster``), each of which
runs one of ``jobs``. The caller waits in ``watch``, and ``collecting`` puts the patterns in order.
``head_start`` shortens the first run after installing.
"""
