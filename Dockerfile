# Any Debian-like base with Python 3.11 or later and its venv module.
ARG BASE_IMAGE=python:3.12-slim
FROM ${BASE_IMAGE}

# Only /tmp is written to at run time, so the rest may be read-only.
ENV PATH=/opt/venv/bin:$PATH \
    MPLCONFIGDIR=/tmp/matplotlib \
    NUMBA_CACHE_DIR=/home/rice/compiled \
    BOKEH_ALLOW_WS_ORIGIN=localhost:5006,127.0.0.1:5006

COPY pyproject.toml constraints.txt README.md LICENSE /tmp/source/
COPY rice_dashboard /tmp/source/rice_dashboard
RUN python3 -m venv /opt/venv \
    && pip install --no-cache-dir --constraint /tmp/source/constraints.txt "/tmp/source[formats]" \
    && rm -r /tmp/source \
    && useradd --create-home --uid 10001 rice

USER 10001
WORKDIR /home/rice
RUN python -c "from rice_dashboard.simulation.ensemble import KERNELS, RARER_KERNELS, compile_kernels; \
    compile_kernels(*KERNELS, *RARER_KERNELS)"
COPY app.py .

EXPOSE 5006
HEALTHCHECK --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:5006/liveness', timeout=5)"]
ENTRYPOINT ["panel", "serve", "app.py", "--address", "0.0.0.0", "--port", "5006", "--liveness", "--warm", \
    "--unused-session-lifetime", "60000"]
