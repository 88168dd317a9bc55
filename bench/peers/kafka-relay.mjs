// Kafka to Kafka on Node: node kafka-relay.mjs BROKER FROM TO GROUP
// An offset is committed once eachBatch has returned, and so after all replicas have what was made of it.
import kafkajs from 'kafkajs';
import { summarise } from '../project/summarise.js';

const [broker, from, to, groupId] = process.argv.slice(2);
const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.ERROR });
const producer = kafka.producer({ idempotent: true, createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
const consumer = kafka.consumer({ groupId });

await producer.connect();
await consumer.connect();
await consumer.subscribe({ topic: from, fromBeginning: true });
await consumer.run({
  partitionsConsumedConcurrently: 4,
  eachBatch: async ({ batch }) => {
    const messages = batch.messages.map(({ value }) => {
      const order = summarise(JSON.parse(String(value)));
      return { key: order.customerId, value: JSON.stringify(order) };
    });
    await producer.send({ topic: to, acks: -1, messages });
  },
});
