"""The one importer of tables: it finds the header, gives each column its meaning, and sorts out the rows."""
