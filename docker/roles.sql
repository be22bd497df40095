-- Run once by the PostgreSQL image, on an empty volume.
\set ON_ERROR_STOP on
\getenv trajcat_password TRAJCAT_PASSWORD
\getenv analyst_password ANALYST_PASSWORD

CREATE ROLE trajcat LOGIN PASSWORD :'trajcat_password';
CREATE ROLE analyst LOGIN PASSWORD :'analyst_password';
CREATE DATABASE trajcat OWNER trajcat;
REVOKE ALL ON DATABASE trajcat FROM PUBLIC;
GRANT CONNECT ON DATABASE trajcat TO analyst;

\connect trajcat
ALTER DEFAULT PRIVILEGES FOR ROLE trajcat GRANT SELECT ON TABLES TO analyst;
