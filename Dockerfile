# Any image with Python 3.11 or later and pip will do.
ARG BASE_IMAGE=python:3.12-slim
FROM ${BASE_IMAGE}

ENV PYTHONUNBUFFERED=1 PORT=8050 WEB_CONCURRENCY=2 OPENBLAS_NUM_THREADS=1
WORKDIR /srv/rush-hour

COPY requirements.txt .
RUN python -m pip install --no-cache-dir --root-user-action ignore --requirement requirements.txt

COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY layouts layouts
COPY solvers solvers
RUN python -m compileall -q . && chmod -R a+rX . && useradd --uid 10001 --create-home rush-hour

USER 10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=8); c.request('GET', os.environ.get('DASH_URL_BASE_PATHNAME', '/') + 'healthz'); sys.exit(c.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
