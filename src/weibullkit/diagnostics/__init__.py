"""Checks on a model."""
