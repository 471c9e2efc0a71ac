"""Buffered baselines, whose planned starts are seldom missed."""
