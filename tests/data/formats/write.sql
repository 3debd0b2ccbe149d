-- Writes trial.csv as Parquet with a writer other than Parquet.Net. Run in this folder: duckdb < write.sql
COPY (
    SELECT * REPLACE (score::DECIMAL(4, 1) AS score, outcome::FLOAT AS outcome, sex::UTINYINT AS sex) FROM 'trial.csv'
) TO 'trial.parquet';

COPY (
    SELECT * REPLACE (outcome::DECIMAL(30, 3) AS outcome, seen::TIMESTAMP_NS AS seen) FROM 'trial.csv'
) TO 'version-2.parquet' (PARQUET_VERSION V2, COMPRESSION ZSTD);

-- A few kilobytes that stand for 2,400 MB of text.
COPY (SELECT repeat('x', 60000) AS remark FROM range(40000)) TO 'repeated-text.parquet' (COMPRESSION ZSTD);

-- Differences that need 33 bits.
COPY (SELECT (CASE WHEN range % 3 = 0 THEN 2000000000 - range ELSE range - 2000000000 END)::INTEGER AS whole FROM range(40))
TO 'wide-deltas.parquet' (PARQUET_VERSION V2);
