-- The companies and lines that give both a ledger and a triangle.
SELECT DISTINCT company, line FROM claims SEMI JOIN triangles USING (company, line) ORDER BY ALL;
