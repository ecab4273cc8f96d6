"""The parts of the peer benchmark; `bench/peers.py` is its entry point."""
