"""Simulated wheeled bases, alone and with their controllers."""
