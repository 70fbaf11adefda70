"""Calling a function in a child process, since OpenSees can crash or exit without a word."""
