"""Scenario Seeker."""
