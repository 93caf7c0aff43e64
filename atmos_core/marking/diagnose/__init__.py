"""Why a wrong value is wrong, and which constants a right table has used."""
