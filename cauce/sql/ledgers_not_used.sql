-- The companies and lines that give both a ledger and a triangle.
SELECT company, line FROM ledger_books SEMI JOIN triangles USING (company, line) ORDER BY ALL;
