"""From a quay plan to the transport, the loading and the yard work that it causes."""
