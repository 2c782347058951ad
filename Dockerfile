FROM python:3.11-slim AS build
COPY . /src
RUN python -m venv /opt/cradlegraph && /opt/cradlegraph/bin/pip install --no-cache-dir /src

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home --home-dir /var/lib/cradlegraph cradlegraph
COPY --from=build /opt/cradlegraph /opt/cradlegraph
ENV PATH=/opt/cradlegraph/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    CRADLEGRAPH_HOME=/var/lib/cradlegraph/data \
    CRADLEGRAPH_CACHE=/var/lib/cradlegraph/cache
USER cradlegraph
WORKDIR /var/lib/cradlegraph
EXPOSE 8000
CMD ["cradlegraph", "serve", "--host", "0.0.0.0", "--port", "8000"]
