//! Compiles GIS data into KIWI V1.22 (JIS D 0810) car-navigation discs.
