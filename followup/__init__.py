"""Life after discharge: home monitoring and prevention."""
