"""Fits and their bounds."""
