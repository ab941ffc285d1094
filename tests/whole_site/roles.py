SIGNER = {"signer"}
PREPARERS = {"signer", "preparer"}
ADMINISTRATOR = {"administrator"}
STAFF = {"reviewer", "administrator"}
FARM_AND_STAFF = PREPARERS | STAFF | {"viewer"}
SIGNED_IN = FARM_AND_STAFF | {"neighbor"}
ANYONE = SIGNED_IN | {"visitor"}
