package server

// killOwnGroup leaves it to the host's job object.
func killOwnGroup() {}
