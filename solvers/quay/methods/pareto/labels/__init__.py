"""The label search, a dynamic program that proves a front."""
