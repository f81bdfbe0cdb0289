"""The Prefect flows, their tracking and server, and the runner beneath them."""
