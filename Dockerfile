FROM python:3.11-slim

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY trajcat /src/trajcat
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src \
    && rm -r /src \
    && useradd --create-home --uid 1000 trajcat \
    && install --directory --owner trajcat /prefect /reports
COPY plans /plans

ENV DO_NOT_TRACK=1 PREFECT_SERVER_ANALYTICS_ENABLED=false PYTHONUNBUFFERED=1
USER trajcat
WORKDIR /home/trajcat
CMD ["trajcat", "--help"]
