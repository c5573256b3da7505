"""For scripts that want the application's cache of compiled kernels."""

from portapp.runtime.kernels import use_user_cache

__all__ = ["use_user_cache"]
