"""The pages and their endpoints. They only translate; the services beside them write."""
