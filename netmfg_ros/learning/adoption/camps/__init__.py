"""Adoption that spreads a swarm as well as it gathers one. It goes beyond the paper.

A camp is the robots that have settled in one cell. docs/learning.md explains the rule, `rule`
runs it, and the other modules are its steps.
"""
