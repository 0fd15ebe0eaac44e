"""Running a search: on threads or a cluster, with progress and stopping."""
